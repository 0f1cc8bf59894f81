;; R7RS 6.13.1: what kind a port is, and whether it is open.
(define (show x) (write x) (newline))
(define (kinds x) (map (lambda (is?) (is? x)) (list port? input-port? output-port? textual-port? binary-port?)))

(show (kinds (open-input-string "")))        ;=> (#t #t #f #t #f)
(show (kinds (open-output-string)))          ;=> (#t #f #t #t #f)
(show (kinds (open-input-bytevector #u8()))) ;=> (#t #t #f #f #t)
(show (kinds (open-output-bytevector)))      ;=> (#t #f #t #f #t)
(show (kinds (current-input-port)))          ;=> (#t #t #f #t #f)
(show (kinds (current-error-port)))          ;=> (#t #f #t #t #f)
(show (kinds "text"))                        ;=> (#f #f #f #f #f)

(define in (open-input-string "abc"))
(show (list (input-port-open? in) (output-port-open? in))) ;=> (#t #f)
(close-input-port in)
(close-port in)
(show (list (input-port-open? in) (input-port? in)))       ;=> (#f #t)

(define out (open-output-string))
(write 'kept out)
(close-output-port out)
(show (list (output-port-open? out) (get-output-string out))) ;=> (#f "kept")

(define lent (open-input-string "7"))
(show (call-with-port lent read)) ;=> 7
(show (input-port-open? lent))    ;=> #f
