;; A seed fixes the sequence, and every draw is below its bound.
(include "support/show.scm")

(define (draws count bound)
  (if (= count 0) '() (let ((first (random bound))) (cons first (draws (- count 1) bound)))))
(define (fills? bound)
  (let* ((drawn (draws 30 bound)) (least (apply min drawn)) (most (apply max drawn)))
    (and (<= 0 least (/ bound 2) most) (< most bound) (eq? (exact? most) (exact? bound)))))

(random-seed! 42)
(define earlier (draws 5 1000))
(random-seed! 42)
(show (equal? earlier (draws 5 1000)) (equal? earlier (draws 5 1000))) ;=> #t #f
(show (map fills? (list 2 10 2147483647 (expt 2 64) (expt 10 50) 1.0 2.5))) ;=> (#t #t #t #t #t #t #t)
(show (draws 3 1)) ;=> (0 0 0)
(show-fault (random 0)) ;=> random needs a positive integer or a positive, finite float, but got 0, an integer
