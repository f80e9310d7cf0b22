local r, x, y = 1, 0, 0
for i = 1, n do
  r = r * 48271 % 2147483647
  local d = r % 5
  if d == 0 then x = x + 1
  elseif d == 1 then x = x - 1
  elseif d == 2 then y = y + 1
  elseif d == 3 then y = y - 1 end
  if x == y or (x - y < 900 and y - x < 900) then s = s + 1 end
end
