; |a − b|
(el 2
  (if (< (arg 1) (arg 2))
      (- (arg 2) (arg 1))
      (- (arg 1) (arg 2))))
