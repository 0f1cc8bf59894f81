;;; A continuation comes back into the initial values of a letrec.
(define (show x) (write x) (newline))

;; All the values are worked out first, and then assigned.
(show (let ((again #f))
        (letrec ((x (call/cc (lambda (k) (set! again k) 0)))
                 (y (call/cc (lambda (k) (set! again k) 0))))
          (if again
              (let ((k again))
                (set! again #f)
                (set! x 1)
                (set! y 1)
                (k 0))
              (+ x y))))) ;=> 0

;; The variable is one place, which each return assigns.
(show (letrec ((x (call/cc (lambda (k) (list #t k)))))
        (if (car x)
            ((cadr x) (list #f (lambda () x)))
            (eq? x ((cadr x)))))) ;=> #t
