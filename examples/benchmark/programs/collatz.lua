local m = 1
while m < n do
  local k = m
  while k ~= 1 do
    if k % 2 == 0 then k = (k // 2) else k = 3 * k + 1 end
    s = s + 1
  end
  m = m + 1
end
