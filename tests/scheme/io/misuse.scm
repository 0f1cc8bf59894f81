;; A wrong port or range is a fault that a handler can catch, and it writes nothing.
(define-syntax try
  (syntax-rules ()
    ((_ expression) (begin (display (guard (e ((error-object? e) (error-object-message e))) expression)) (newline)))))
(define closed (open-input-string "abc"))
(close-port closed)
(define out (open-output-string))
(define ring (list 1))
(set-cdr! ring ring)

(try (read-char closed))
;=> read-char needs an open port, but got #<closed textual input port>, a port
(try (read-char out))
;=> read-char needs a textual input port, but got #<textual output port>, a port
(try (write-u8 1 out))
;=> write-u8 needs a binary output port, but got #<textual output port>, a port
(try (display "a" "b"))
;=> display needs a textual output port, but got "b", a string
(try (close-input-port out))
;=> close-input-port needs an input port, but got #<textual output port>, a port
(try (get-output-string (current-output-port)))
;=> get-output-string needs a port from open-output-string, but got #<textual output port>, a port
(try (write-string "abc" out 2 1))
;=> write-string needs an index from 2 to 3, but got 1
(try (write-simple ring out))
;=> write-simple cannot write the circular #0=(1 . #0#)
(try (string-length (get-output-string out)))
;=> 0
