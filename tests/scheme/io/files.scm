;; R7RS 6.13.1 and 6.14: files.
(define (show x) (write x) (newline))
(define name "io-files.tmp")

(call-with-output-file name (lambda (port) (write '(1 "λ") port) (newline port)))
(show (call-with-input-file name read)) ;=> (1 "λ")
(with-output-to-file name (lambda () (display "anew")))
(show (with-input-from-file name read-line)) ;=> "anew"

;; A byte-order mark is skipped in text and kept in bytes. A byte that is not UTF-8 reads as U+FFFD.
(call-with-port (open-binary-output-file name) (lambda (port) (write-bytevector #u8(239 187 191 97 255) port)))
(show (map char->integer (string->list (call-with-input-file name read-line)))) ;=> (97 65533)
(show (call-with-port (open-binary-input-file name) (lambda (port) (read-bytevector 9 port))))
;=> #u8(239 187 191 97 255)

;; Characters lie across the borders between the chunks of a long file.
(define long (make-string 30000 #\x20ac))
(call-with-output-file name (lambda (port) (write long port) (display "\n\n(]" port)))
(call-with-input-file name
  (lambda (port)
    (show (equal? (read port) long)) ;=> #t
    (show (guard (e ((read-error? e) (substring (error-object-message e) 0 29))) (read port)))))
;=> "read failed at io-files.tmp:3"

(show (file-exists? name)) ;=> #t
(delete-file name)
(show (file-exists? name)) ;=> #f
(show (map (lambda (use) (guard (e (#t (file-error? e))) (use name))) (list open-input-file delete-file)))
;=> (#t #t)
(show (guard (e (#t (file-error? e))) (open-input-file "."))) ;=> #t
