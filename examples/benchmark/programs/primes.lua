local k = 2
while k < n do
  local d, p = 2, 1
  while d * d <= k and p == 1 do
    if k % d == 0 then p = 0 end
    d = d + 1
  end
  s = s + p
  k = k + 1
end
