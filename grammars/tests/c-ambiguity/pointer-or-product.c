T * x;
