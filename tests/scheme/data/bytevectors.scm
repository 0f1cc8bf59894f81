;; R7RS 6.9: bytevectors.
(include "support/show.scm")

(show #u8(0 10 5) (bytevector? #u8()) (bytevector? #(1)) (bytevector? "a")) ;=> #u8(0 10 5) #t #f #f
(show (make-bytevector 2 12) (make-bytevector 0) (bytevector-length (make-bytevector 9))) ;=> #u8(12 12) #u8() 9
(show (bytevector 1 3 5 1 3 255) (bytevector)) ;=> #u8(1 3 5 1 3 255) #u8()
(show (bytevector-u8-ref '#u8(1 1 2 3 5 8 13 21) 5) (map bytevector-u8-ref '(#u8(200)) '(0))) ;=> 8 (200)
(let ((b (bytevector 1 2 3 4)))
  (bytevector-u8-set! b 1 3)
  (apply bytevector-u8-set! b '(3 255))
  (show b)) ;=> #u8(1 3 3 255)

(define a #u8(1 2 3 4 5))
(show (bytevector-copy a 2 4) (bytevector-copy a 3) (bytevector-copy a)) ;=> #u8(3 4) #u8(4 5) #u8(1 2 3 4 5)
(show (bytevector-append #u8(0 1 2) #u8() #u8(3 4 5)) (bytevector-append)) ;=> #u8(0 1 2 3 4 5) #u8()

(define (after change) (let ((b (bytevector 10 20 30 40 50))) (change b) b))
(show (after (lambda (b) (bytevector-copy! b 1 a 0 2)))) ;=> #u8(10 1 2 40 50)
(show (after (lambda (b) (bytevector-copy! b 0 a)))) ;=> #u8(1 2 3 4 5)
(show (after (lambda (b) (bytevector-copy! b 3 a 3)))) ;=> #u8(10 20 30 4 5)
(show (after (lambda (b) (bytevector-copy! b 1 b 0 3)))) ;=> #u8(10 10 20 30 50)
(show (after (lambda (b) (bytevector-copy! b 0 b 2)))) ;=> #u8(30 40 50 40 50)

(show (utf8->string #u8(#x41)) (utf8->string #u8()) (utf8->string #u8(0 #x41 #x42) 1)) ;=> "A" "" "AB"
(show (utf8->string #u8(255 #xCE #xBB 255) 1 3)) ;=> "λ"
(show (string->utf8 "λ") (string->utf8 "ABC" 1) (string->utf8 "λBC" 1 2)) ;=> #u8(206 187) #u8(66 67) #u8(66)
(show (string->utf8 "水😀") (string->utf8 "")) ;=> #u8(230 176 180 240 159 152 128) #u8()
(let ((long (make-string 200 #\水))) (show (equal? long (utf8->string (string->utf8 long))))) ;=> #t
