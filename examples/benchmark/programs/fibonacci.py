a, b = 0, 1
for i in range(n):
    t = a + b
    a = b
    b = t
s = a % 1000000007
