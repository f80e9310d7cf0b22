for i = 1, n - 1 do
  local k, r = i, 0
  repeat r, k = r * 10 + k % 10, (k // 10) until k == 0
  if r == i then s = s + 1 end
end
