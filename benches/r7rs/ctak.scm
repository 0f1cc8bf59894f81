;; A continuation for every call: Takeuchi's function and Fibonacci's, then escapes from a search.
(import (scheme base) (scheme write))

(define (tak-to return x y z)
  (if (< y x)
      (call/cc
       (lambda (k)
         (tak-to k
                 (call/cc (lambda (k) (tak-to k (- x 1) y z)))
                 (call/cc (lambda (k) (tak-to k (- y 1) z x)))
                 (call/cc (lambda (k) (tak-to k (- z 1) x y))))))
      (return z)))

(define (fib-to return n)
  (return (if (< n 2)
              n
              (+ (call/cc (lambda (k) (fib-to k (- n 1))))
                 (call/cc (lambda (k) (fib-to k (- n 2))))))))

(define (first-that wanted? items)
  (call/cc (lambda (return) (for-each (lambda (item) (when (wanted? item) (return item))) items) 0)))

(define (factor-sum limit)
  (do ((n 2 (+ n 1))
       (sum 0 (+ sum (first-that (lambda (p) (zero? (remainder n p))) '(2 3 5 7 11 13)))))
      ((= n limit) sum)))

(write (list (call/cc (lambda (k) (tak-to k 18 12 6))) (call/cc (lambda (k) (fib-to k 20))) (factor-sum 25000)))
(newline)
