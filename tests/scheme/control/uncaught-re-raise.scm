;;; A condition that no clause takes is shown at the place where it was raised.

(define (risky x)
  (+ 1 (vector-ref x 3)))
(guard (c ((string? c) 'ignored))
  (display (risky (vector))))
;exit 255
;stderr uncaught-re-raise.scm:4
;stderr vector-ref
