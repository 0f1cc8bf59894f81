;; Small procedures for cliffs.scm to call from outside their library.
(define-library (support counter)
  (export make-counter counter-total count! clamp)
  (import (scheme base))
  (begin
    (define-record-type counter (new-counter total) counter? (total counter-total set-counter-total!))
    (define (make-counter) (new-counter 0))
    (define (count! tally amount) (set-counter-total! tally (+ (counter-total tally) amount)))
    (define (clamp low x high) (cond ((< x low) low) ((> x high) high) (else x)))))
