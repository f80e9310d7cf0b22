f = 1
for i in range(1, n + 1):
    f = f * i
s = f % 1000000007
