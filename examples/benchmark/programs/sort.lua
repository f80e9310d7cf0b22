local A = {}
for i = 1, n do A[i] = i * 7919 % 10007 end
for i = 2, n do
  local v, j = A[i], i - 1
  while j >= 1 and A[j] > v do A[j + 1] = A[j]; j = j - 1 end
  A[j + 1] = v
end
for i = 1, n do s = s + i * A[i] end
