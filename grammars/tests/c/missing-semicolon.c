int sum(int n) {
    int total = 0
    for (; n > 0; n--)
        if (n % 2) total += n * 2; else continue;
    return total;
}
