;; Numbers as text.
(include "support/show.scm")

(show 100.0 .1 -1.5e-7 0.000001 1e20 1e21 5e-324 1.7976931348623157e308) ;=> 100.0 0.1 -1.5e-7 0.000001 100000000000000000000.0 1.0e+21 5.0e-324 1.7976931348623157e+308
(show #xff #b-101 #o17 #d10 #e1.5 #i3/4 #x#e10 #e#x10 15## 1s2 +INF.0) ;=> 255 -5 15 10 3/2 0.75 16 16 1500.0 100.0 +inf.0
(show (number->string 255 16) (number->string -5/3 2) (number->string 10+11i 16)) ;=> "ff" "-101/11" "a+bi"
(show (number->string 0.625 2) (number->string -255.5 16) (number->string 35 36)) ;=> "0.101" "-ff.8" "z"
(show (string->number "100") (string->number "100" 16) (string->number "1e2") (string->number "15##")) ;=> 100 256 100.0 1500.0
(show (string->number "#o177" 16) (string->number "1e2" 16) (string->number "0.101" 2)) ;=> 127 482 0.625
(show (map string->number '("" "." "-" "1/0" "1 " "abc" "1+" "#e+inf.0" "#e1e999999999"))) ;=> (#f #f #f #f #f #f #f #f #f)
