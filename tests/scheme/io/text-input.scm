;; R7RS 6.13.2: characters, lines and strings.
(define (show x) (write x) (newline))
(define (all next text)
  (let ((port (open-input-string text)))
    (let more ((item (next port)))
      (if (eof-object? item) '() (cons item (more (next port)))))))

(show (all read-char "aλ😀"))                  ;=> (#\a #\λ #\😀)
(show (all read-line "a\nb\r\nc\rd\n\ne"))     ;=> ("a" "b" "c" "d" "" "e")
(show (all read-line "a\n"))                   ;=> ("a")
(show (all read-line ""))                      ;=> ()
(show (all (lambda (port) (read-string 2 port)) "aλcde")) ;=> ("aλ" "cd" "e")
(show (read-string 0 (open-input-string "")))  ;=> ""
(show (read-string (expt 10 20) (open-input-string "all"))) ;=> "all"

(define in (open-input-string "λ"))
(show (char-ready? in))            ;=> #t
(show (peek-char in))              ;=> #\λ
(show (read-char in))              ;=> #\λ
(show (eof-object? (peek-char in))) ;=> #t
(show (eq? (read-char in) (eof-object))) ;=> #t
(show (eof-object? (read-char in))) ;=> #t
(show (char-ready? in))            ;=> #t

;; A port has its own copy of the string.
(define text (string #\a))
(define copy (open-input-string text))
(string-set! text 0 #\b)
(show (read-char copy)) ;=> #\a
