;; A fault names the procedure and the value.
(include "support/show.scm")

(show-fault (+ 1 'a)) ;=> + needs a number, but got a, a symbol
(show-fault (apply * '("2"))) ;=> * needs a number, but got "2", a string
(show-fault (apply < '(2 1 a))) ;=> < needs a number, but got a, a symbol
(show-fault (< 1 +i)) ;=> < needs a real number, but got +i, a complex number
(show-fault (/ 1.5 0)) ;=> / needs a divisor other than zero, but got 0, an integer
(show-fault (modulo 5 0.0)) ;=> modulo needs a divisor other than zero, but got 0.0, a float
(show-fault (floor/ (expt 10 50) 0)) ;=> floor/ needs a divisor other than zero, but got 0, an integer
(show-fault (quotient 1/2 2)) ;=> quotient needs an integer, but got 1/2, a ratio
(show-fault (even? 1.5)) ;=> even? needs an integer, but got 1.5, a float
(show-fault (exact +inf.0)) ;=> exact needs a finite number, but got +inf.0, a float
(show-fault (numerator +nan.0)) ;=> numerator needs a finite number, but got +nan.0, a float
(show-fault (expt 0 -1)) ;=> expt needs a positive exponent for a base of zero, but got -1, an integer
(show-fault (atan +i)) ;=> atan needs a number at which it has a value, but got +i, a complex number
(show-fault (atan 0 0)) ;=> atan needs a number at which it has a value, but got 0, an integer
(show-fault (log 2 1)) ;=> log needs a base other than 1, but got 1, an integer
(show-fault (exact-integer-sqrt -1)) ;=> exact-integer-sqrt needs an integer that is not negative, but got -1, an integer
(show-fault (number->string 1 37)) ;=> number->string needs an exact radix from 2 to 36, but got 37, an integer
(show-fault (bitwise-and 1 2.0)) ;=> bitwise-and needs an exact integer, but got 2.0, a float
(show-fault (bit-set? -1 1)) ;=> bit-set? needs an index that is not negative, but got -1, an integer
