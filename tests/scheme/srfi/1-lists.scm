;;; SRFI 1: constructors, predicates, selectors and joining.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(show (list (xcons '(b) 'a) (cons* 1) (cons* 1 2) (cons* 1 2 '(3)) (cons* 1 2 3 4)))
;=> ((a b) 1 (1 . 2) (1 2 3) (1 2 3 . 4))
(show (circular-list 1 2)) ;=> #0=(1 2 . #0#)
(show (list (iota 0) (iota 3) (iota 3 1) (iota 3 1 -1/2) (iota 2 1.0 0.5)))
;=> (() (0 1 2) (1 2 3) (1 1/2 0) (1.0 1.5))

(define kinds (list '() '(1 2) '(1 . 2) 'x (circular-list 1) (cons 0 (circular-list 1 2 3))))
(show (map proper-list? kinds)) ;=> (#t #t #f #f #f #f)
(show (map dotted-list? kinds)) ;=> (#f #f #t #t #f #f)
(show (map circular-list? kinds)) ;=> (#f #f #f #f #t #t)
(show (map not-pair? kinds)) ;=> (#t #f #f #t #f #f)
(show (list (null-list? '()) (null-list? '(1)) (length+ '(1 2)) (length+ (circular-list 1)))) ;=> (#t #f 2 #f)

(show (map (lambda (nth) (nth (iota 10 1))) (list first second third fourth fifth sixth seventh eighth ninth tenth)))
;=> (1 2 3 4 5 6 7 8 9 10)
(show (all (car+cdr '(1 . 2)))) ;=> (1 2)
(show (list (take '(1 2 3 . d) 2) (drop '(1 2 3 . d) 3) (take (circular-list 1 2) 3))) ;=> ((1 2) d (1 2 1))
(show (list (take-right '(1 2 3 . d) 2) (drop-right '(1 2 3 . d) 2) (take-right '(1) 0) (drop-right '(1) 0)))
;=> ((2 3 . d) (1) () (1))
(show (list (take! (list 1 2 3) 2) (take! (list 1) 0) (drop-right! (list 1 2 3) 1) (drop-right! (list 1) 1)))
;=> ((1 2) () (1 2) ())
(show (list (all (split-at '(a b c) 1)) (all (split-at! (list 'a 'b) 2)))) ;=> (((a) (b c)) ((a b) ()))
(show (list (last '(1 2 3)) (last-pair '(1 2 . 3)))) ;=> (3 (2 . 3))

(show (list (concatenate '()) (concatenate '((1) () (2 3) 4)))) ;=> (() (1 2 3 . 4))
(show (list (append!) (append! '()) (append! '() 1) (append! (list 1) '() (list 2) 3))) ;=> (() () 1 (1 2 . 3))
(let ((items (list 1)))
  (concatenate! (list items (list 2) (list 3)))
  (show items)) ;=> (1 2 3)
(show (list (append-reverse '(2 1) 3) (append-reverse! (list 2 1) '(3)) (reverse! (list 1 2 3))))
;=> ((1 2 . 3) (1 2 3) (3 2 1))
(let* ((entries (alist-cons 'a 1 '())) (copy (alist-copy entries)))
  (set-cdr! (car copy) 2)
  (show (list entries copy))) ;=> (((a . 1)) ((a . 2)))

(fails (third '(1 2))) ;=> third needs a list of at least 3 items, but got (1 2), a list
(fails (take '(1 2) 3)) ;=> take needs a list of at least 3 items, but got (1 2), a list
(fails (drop 1 '(1 2))) ;=> drop needs an exact integer, 0 or more, as the count, but got (1 2), a list
(fails (last '())) ;=> last needs a list that is not empty, but got (), the empty list
