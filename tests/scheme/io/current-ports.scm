;; R7RS 6.13.1: the current ports are parameters.
(define (show x) (write x) (newline))
(define out (open-output-string))
(define errors (open-output-string))

(parameterize ((current-output-port out) (current-error-port errors) (current-input-port (open-input-string "a b")))
  (write (read))
  (newline)
  (write-char (peek-char))
  (write-string (read-line) (current-error-port))
  (flush-output-port))
(show (map get-output-string (list out errors))) ;=> ("a\n " " b")

(call/cc (lambda (leave) (parameterize ((current-output-port out)) (leave #f))))
(show (eq? (current-output-port) out)) ;=> #f

(display "to the error port" (current-error-port))
;stderr to the error port
