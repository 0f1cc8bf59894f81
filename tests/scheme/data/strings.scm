;; R7RS 6.7: strings.
(include "support/show.scm")

(show (string? "") (string? #\a) (string? 'a)) ;=> #t #f #f
(show (make-string 3 #\-) (make-string 0 #\-) (string-length (make-string 5))) ;=> "---" "" 5
(show (string) (string #\a #\λ) (string-length "") (string-length "añ😀")) ;=> "" "aλ" 0 3
(show (string-ref "abc" 0) (string-ref "añ😀z" 3) (map string-ref '("ab" "cd") '(0 1))) ;=> #\a #\z (#\a #\d)
(let ((s (make-string 3 #\*)))
  (string-set! s 0 #\😀)
  (apply string-set! s '(2 #\z))
  (show s)) ;=> "😀*z"

(define (orders relations . strings) (map (lambda (related?) (apply related? strings)) relations))
(define exactly (list string=? string<? string>? string<=? string>=?))
(define folded (list string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?))
(show (orders exactly "" "") (orders exactly "" "a" "ab")) ;=> (#t #f #f #t #t) (#f #t #f #t #f)
(show (orders exactly "b" "abc" "abc") (orders exactly "a" "c" "b")) ;=> (#f #f #f #f #t) (#f #f #f #f #f)
(show (orders exactly "abc" "aBd") (orders folded "abc" "aBd")) ;=> (#f #f #t #f #t) (#f #t #f #t #f)
(show (orders folded "abc" "ABC" "aBc") (orders folded "ABCd" "abc")) ;=> (#t #f #f #t #t) (#f #f #t #f #t)
(show (string<? "z" "é" "\xFFFD;" "😀") (string=? "a" "a\x0;")) ;=> #t #f

(show (substring "abc" 0 0) (substring "abc" 1 2) (substring "abc" 0 3) (substring "abc" 3 3)) ;=> "" "b" "abc" ""
(show (string-append) (string-append "a") (string-append "añ" "" "λ" "cde")) ;=> "" "a" "añλcde"
(show (string->list "") (string->list "abc")) ;=> () (#\a #\b #\c)
(show (string->list "abc" 1) (string->list "abc" 1 2) (string->list "abc" 3)) ;=> (#\b #\c) (#\b) ()
(show (list->string '()) (list->string '(#\a #\😀))) ;=> "" "a😀"
(show (string-copy "") (string-copy "abc") (string-copy "abc" 1) (string-copy "abc" 1 2)) ;=> "" "abc" "bc" "b"
(let ((a (string #\a)))
  (for-each (lambda (copy) (string-set! copy 0 #\z))
            (list (string-copy a) (substring a 0 1) (string-append a) (string-downcase a)))
  (show a)) ;=> "a"

(define (after change) (let ((s (string-copy "abcde"))) (change s) s))
(show (after (lambda (s) (string-copy! s 1 "12345" 0 2)))) ;=> "a12de"
(show (after (lambda (s) (string-copy! s 0 "12345"))) (after (lambda (s) (string-copy! s 5 "")))) ;=> "12345" "abcde"
(show (after (lambda (s) (string-copy! s 3 "12345" 3)))) ;=> "abc45"
(show (after (lambda (s) (string-copy! s 1 s 0 3))) (after (lambda (s) (string-copy! s 0 s 2)))) ;=> "aabce" "cdede"
(show (after (lambda (s) (string-fill! s #\-))) (after (lambda (s) (string-fill! s #\- 2)))) ;=> "-----" "ab---"
(show (after (lambda (s) (string-fill! s #\λ 2 3)))) ;=> "abλde"
