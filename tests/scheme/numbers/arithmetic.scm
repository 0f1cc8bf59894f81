;; The four operations, order and rounding.
(include "support/show.scm")

(show (+ 3 4) (+ 3) (+) (* 4) (*) (- 3 4) (- 3 4 5) (- 3) (/ 3 4 5) (/ 3)) ;=> 7 3 0 4 1 -1 -6 -3 3/20 1/3
(show (+ 1/2 1/3) (- 1/2 1/2) (* 2/3 3/2) (/ 6 -4) (/ 6 3) (+ 1/2 0.25) (/ 0 5)) ;=> 5/6 0 1 -3/2 2 0.75 0
(show (- 0.0) (+ -0.0) (+ -0.0 -0.0) (- -0.0 0) (* -1 0.0) (* 0 1.5)) ;=> -0.0 -0.0 -0.0 -0.0 -0.0 0.0
(show (/ 1 0.0) (/ -1 0.0) (/ 0 0.0) (/ -0.0) (+ +inf.0 -inf.0)) ;=> +inf.0 -inf.0 +nan.0 -inf.0 +nan.0
(show (apply - '(0.0)) (apply + '(-0.0)) (map - '(1 1/2 1.5 1+i))) ;=> -0.0 -0.0 (-1 -1/2 -1.5 -1-i)
(show (apply + (map / '(1 2 3 4 5 6 7 8 9 10))) (apply / '(1 2 3 4 5 6 7 8))) ;=> 7381/2520 1/40320
(show (apply * (make-list 8 1000)) (apply - (make-list 8 1/3))) ;=> 1000000000000000000000000 -2
(show (square 42) (square 2.0) (square -1/2) (1+ 2147483647) (-1+ 0.5)) ;=> 1764 4.0 1/4 2147483648 -0.5
(show (abs -7) (abs -0.0) (abs -1/2) (abs -2147483648) (magnitude -7)) ;=> 7 0.0 1/2 2147483648 7

(show (= 1 1 1) (= 1 2 1) (< 1 2 3) (< 1 1 2) (<= 1 1 2) (> 3.0 2 3/2) (>= 2 1 2)) ;=> #t #f #t #f #t #t #f
(show (= 0.0 -0.0) (< -0.0 0.0) (= +nan.0 +nan.0) (< +nan.0 1/2) (>= #e1e30 +nan.0)) ;=> #t #f #f #f #f
(show (< -inf.0 #e-1e400 #e1e400 +inf.0) (= 1/2 0.5) (= 1/3 (/ 1. 3)) (= 1 1.0+0.0i)) ;=> #t #t #f #t
;; The order is transitive, since no operand is rounded.
(let ((below (- (expt 2 1000) 1)) (float (inexact (expt 2 1000))) (above (+ (expt 2 1000) 1)))
  (show (= below float) (= float above) (< below float above))) ;=> #f #f #t
(show (max 3 4) (max 3.9 4) (min 3 3.1) (min 1/2 1/3) (max 1) (min -inf.0 5)) ;=> 4 4.0 3.0 1/3 1 -inf.0
(show (max 1 +nan.0 2) (min +nan.0 1)) ;=> +nan.0 +nan.0

(show (floor -4.3) (ceiling -4.3) (truncate -4.3) (round -4.3)) ;=> -5.0 -4.0 -4.0 -4.0
(show (floor 3.5) (ceiling 3.5) (truncate 3.5) (round 3.5)) ;=> 3.0 4.0 3.0 4.0
(show (floor -7/2) (ceiling -7/2) (truncate -7/2) (round -7/2)) ;=> -4 -3 -3 -4
(show (round 7/2) (round 5/2) (round -5/2) (round 7/10) (round 7) (round 2.5)) ;=> 4 2 -2 1 7 2.0
(show (round -0.4) (round 0.49999999999999994) (floor +inf.0) (round +nan.0)) ;=> -0.0 0.0 +inf.0 +nan.0

(show (rationalize (exact .3) 1/10) (rationalize .3 1/10) (rationalize -3/10 -1/10)) ;=> 1/3 0.3333333333333333 -1/3
(show (rationalize 1/4 0) (rationalize 1/4 1/4) (rationalize 7/2 3/2)) ;=> 1/4 0 2
(show (rationalize +inf.0 3) (rationalize 3 +inf.0) (rationalize +inf.0 +inf.0)) ;=> +inf.0 0.0 +nan.0
