local i = 1
while i < n do
  local j = 1
  while j < n do
    local a, b = i, j
    while b ~= 0 do local t = a % b; a = b; b = t end
    s = s + a
    j = j + 1
  end
  i = i + 1
end
