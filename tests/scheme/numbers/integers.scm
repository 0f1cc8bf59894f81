;; Division, common divisors, and integers of every size.
(include "support/show.scm")

(show (both (floor/ 5 2)) (both (floor/ -5 2)) (both (floor/ 5 -2)) (both (floor/ -5 -2))) ;=> (2 1) (-3 1) (-3 -1) (2 -1)
(show (both (truncate/ 5 2)) (both (truncate/ -5 2)) (both (truncate/ 5 -2))) ;=> (2 1) (-2 -1) (-2 1)
(show (both (truncate/ -5 -2)) (both (truncate/ -5.0 -2)) (both (floor/ -5 2.0))) ;=> (2 -1) (2.0 -1.0) (-3.0 1.0)
(show (modulo 13 4) (remainder 13 4) (modulo -13 4) (remainder -13 4)) ;=> 1 1 3 -1
(show (modulo 13 -4) (remainder 13 -4) (modulo -13 -4) (remainder -13 -4) (remainder -13 -4.0)) ;=> -3 1 -1 -1 -1.0
(show (floor-quotient -7 2) (floor-remainder -7 2) (truncate-quotient -7 2) (truncate-remainder -7 2)) ;=> -4 1 -3 -1
(show (quotient 7.0 2) (modulo 1e300 7) (modulo -1 1e20) (quotient -2147483648 -1)) ;=> 3.0 1.0 100000000000000000000.0 2147483648

(show (gcd 32 -36) (gcd) (gcd 0 0) (gcd -5) (gcd 12.0 18) (gcd -2147483648 0)) ;=> 4 0 0 5 6.0 2147483648
(show (lcm 32 -36) (lcm 32.0 -36) (lcm) (lcm 0 0) (lcm 0 3) (lcm 2 3 4)) ;=> 288 288.0 1 0 0 12
(show (numerator (/ 6 4)) (denominator (/ 6 4)) (denominator (inexact (/ 6 4)))) ;=> 3 2 2.0
(show (numerator 5.5) (numerator -5) (denominator 0) (denominator 5.0)) ;=> 11.0 -5 1 1.0
(show (both (exact-integer-sqrt 4)) (both (exact-integer-sqrt 5)) (both (exact-integer-sqrt 0))) ;=> (2 0) (2 1) (0 0)
(show (both (exact-integer-sqrt (+ #e1e40 3)))) ;=> (100000000000000000000 3)

(define (factorial n) (if (= n 0) 1 (* n (factorial (- n 1)))))
(define big (factorial 40))
(show big) ;=> 815915283247897734345611269596115894272000000000
(show (/ big (factorial 38)) (quotient (- big) (factorial 39)) (gcd big (expt 2 100))) ;=> 1560 -40 274877906944
(show (modulo big 41) (modulo (- big) 41) (remainder (- big) 41) (modulo big -41)) ;=> 40 1 -40 -1
(show (- (square (+ big 1)) (square big) big big) (< (- big) -1 big (+ big 1))) ;=> 1 #t
(show (+ (- (expt 2 127) 1) 1)) ;=> 170141183460469231731687303715884105728
(show (quotient (- (expt 2 127)) -1)) ;=> 170141183460469231731687303715884105728

(define (next seed) (modulo (+ (* seed 6364136223846793005) 1442695040888963407) (expt 2 64)))
(show (next (next 1))) ;=> 9396908728118811419
