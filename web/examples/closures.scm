;; A closure keeps the variables that it uses.
;; Under Debug, open one to see what it has captured.

(define (make-account balance)
  (lambda (amount)
    (set! balance (+ balance amount))
    balance))

(define accounts (vector (make-account 100) (make-account 0)))

(define (transfer! from to amount)
  (list ((vector-ref accounts from) (- amount))
        ((vector-ref accounts to) amount)))

(write (transfer! 0 1 30))
(newline)
(write (transfer! 1 0 5))
(newline)
