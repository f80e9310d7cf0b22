local M = {}
for i = 1, n * n do M[i] = i % 17 - 5 end
for i = 0, n - 1 do
  for j = 1, n do
    for k = 1, n do s = s + M[i * n + k] * M[(k - 1) * n + j] end
  end
end
