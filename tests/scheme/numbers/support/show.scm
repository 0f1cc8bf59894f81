;; Writes its arguments on one line.
(define (show first . rest)
  (write first)
  (for-each (lambda (item) (display " ") (write item)) rest)
  (newline))

(define-syntax both
  (syntax-rules ()
    ((_ expression) (call-with-values (lambda () expression) list))))

;; The message of the fault that the expression ends in.
(define-syntax show-fault
  (syntax-rules ()
    ((_ expression)
     (begin (display (guard (fault (#t (error-object-message fault))) expression "no fault"))
            (newline)))))

;; Rounds both parts to six places, to hide the last digits of a transcendental function.
(define (near z)
  (define (six-places x) (/ (round (* x 1e6)) 1e6))
  (if (real? z)
      (six-places z)
      (make-rectangular (six-places (real-part z)) (six-places (imag-part z)))))
