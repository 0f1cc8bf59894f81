;; R7RS 6.13.2 and 6.13.3: bytes.
(define (show x) (write x) (newline))

(define in (open-input-bytevector #u8(255 1 2 3 4 5 6 7)))
(show (u8-ready? in))         ;=> #t
(show (peek-u8 in))           ;=> 255
(show (read-u8 in))           ;=> 255
(show (read-bytevector 0 in)) ;=> #u8()
(show (read-bytevector 2 in)) ;=> #u8(1 2)

(define target (make-bytevector 4 0))
(show (read-bytevector! target in 1 3)) ;=> 2
(show target)                           ;=> #u8(0 3 4 0)
(show (read-bytevector! target in 3))   ;=> 1
(show (read-bytevector! target in))     ;=> 2
(show target)                           ;=> #u8(6 7 4 5)
(show (read-bytevector! target in 4))   ;=> 0
(show (map eof-object? (list (read-u8 in) (peek-u8 in) (read-bytevector 1 in) (read-bytevector! target in))))
;=> (#t #t #t #t)

(define out (open-output-bytevector))
(write-u8 200 out)
(write-bytevector #u8(1 2 3) out)
(write-bytevector #u8(1 2 3) out 2)
(write-bytevector #u8(1 2 3) out 0 1)
(show (get-output-bytevector out)) ;=> #u8(200 1 2 3 3 1)
