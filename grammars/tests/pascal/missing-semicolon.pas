program p
begin end.
