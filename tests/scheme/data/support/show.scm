;; Writes the values on one line.
(define (show first . rest)
  (write first)
  (for-each (lambda (value) (display " ") (write value)) rest)
  (newline))

;; Prints the message of the error that an expression raises.
(define-syntax show-error
  (syntax-rules ()
    ((_ expression)
     (begin (display (guard (e ((error-object? e) (error-object-message e))) expression "no error"))
            (newline)))))
