local A = {}
for k = 0, n do A[k] = 0 end
local i = 2
while i <= n do
  if A[i] == 0 then
    s = s + 1
    local j = i + i
    while j <= n do A[j] = 1; j = j + i end
  end
  i = i + 1
end
