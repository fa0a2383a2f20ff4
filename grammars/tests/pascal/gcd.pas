program gcd;
var a, b: integer;
begin
  read(a, b);
  while a <> b do
    if a > b then a := a - b else b := b - a end;
  write(a)
end.
