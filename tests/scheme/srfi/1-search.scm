;;; SRFI 1: searching, filtering and deleting.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(show (list (find even? '(3 1 4 6)) (find even? '(1)) (find even? (circular-list 1 6)))) ;=> (4 #f 6)
(show (list (find-tail even? '(3 8 5)) (find-tail even? '(3)))) ;=> ((8 5) #f)
(show (list (any values '(#f 2 3)) (any even? '()) (any even? '(1 3)) (any even? '(1 2 . x)))) ;=> (2 #f #f #t)
(show (list (every values '(1 2 3)) (every even? '()) (every even? '(2 3 . x)))) ;=> (3 #t #f)
(show (list (any < '(3 1) '(2 7)) (every < '(1 1) '(2 7 0)) (every < '(1 9) '(2 7)))) ;=> (#t #t #f)
(show (list (any < '(3 1) '(2 2) '(1 3)) (every + '(1 2) '(1 2) '(1 2 3)) (every + '() '() '()))) ;=> (#t 6 #t)
(show (list (list-index even? '(3 1 4)) (list-index < '(3 1) '(2 7)) (list-index = '(1) '(2)))) ;=> (2 1 #f)
(show (list (take-while even? '(2 18 3 4)) (drop-while even? '(2 18 3 4)) (drop-while even? '(2))))
;=> ((2 18) (3 4) ())
(show (list (all (span even? '(2 3 4))) (all (break even? '(3 1 4))) (all (break even? '(1)))))
;=> (((2) (3 4)) ((3 1) (4)) ((1) ()))
(show (list (take-while! even? (list 2 3)) (all (span! even? (list 2))) (all (break! even? (list 2)))))
;=> ((2) ((2) ()) (() (2)))

(show (list (member "b" '("a" "b")) (member 5 '(1 7 3) <) (member 9 '(1) =))) ;=> (("b") (7 3) #f)
(show (list (assoc '(a) '(((a) . 1))) (assoc 2.0 '((1 . a) (2 . b)) =) (assoc 5 '((1 . a)) <)))
;=> (((a) . 1) (2 . b) #f)

(show (list (filter even? '(0 7 8 -4)) (remove even? '(0 7 8 43)))) ;=> ((0 8 -4) (7 43))
(show (list (filter! even? (list 1 2 3 5 4 7)) (remove! even? (list 2 4)))) ;=> ((2 4) ())
(show (list (all (partition symbol? '(one 2 3 four))) (all (partition! odd? (list 1 2)))))
;=> (((one four) (2 3)) ((1) (2)))
(show (list (delete "a" '("a" b "a")) (delete 5 '(3 7 5 9) <))) ;=> ((b) (3 5))
(show (list (delete! 1 (list 1 2 1)) (delete! 5 (list 3 7 5) <))) ;=> ((2) (3 5))
(show (delete-duplicates '(a b a (c) a b (c) z))) ;=> (a b (c) z)
(show (delete-duplicates (list-tabulate 40 (lambda (i) (list (modulo (* i 3) 5)))))) ;=> ((0) (3) (1) (4) (2))
(show (delete-duplicates! (list 3 1 4 1 0 2) <)) ;=> (3 1 1 0)
(show (list (alist-delete 'a '((a . 1) (b . 2) (a . 3))) (alist-delete 5 '((3 . a) (7 . b)) <)))
;=> (((b . 2)) ((3 . a)))
(show (alist-delete! 'a (list '(a . 1) '(b . 2)))) ;=> ((b . 2))

(fails (filter '(1 2) even?)) ;=> filter needs a list, but found the procedure `even?`
(fails (assoc 1 '(1) =)) ;=> assoc needs a pair as each item of its list, but got 1, an integer
