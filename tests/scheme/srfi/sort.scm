;;; Sorting is stable, and takes the ordering first or last.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))

(show (list (sort '(3 1 2) <) (sort < '(3 1 2)) (sort '#(3 1 2) >) (sort '() <) (sort '#() <)))
;=> ((1 2 3) (1 2 3) #(3 2 1) () #())
(show (list (list-sort string<? '("b" "a")) (vector-sort < '#(2 1)))) ;=> (("a" "b") #(1 2))
(define (by-key a b) (< (car a) (car b)))
(show (sort '((1 a) (0 b) (1 c) (0 d) (1 e) (0 f) (0 g)) by-key)) ;=> ((0 b) (0 d) (0 f) (0 g) (1 a) (1 c) (1 e))
(show (every (lambda (n) (equal? (iota n) (sort (list-tabulate n (lambda (i) (modulo (* i 17) n))) <))) (iota 16)))
;=> #t

(let ((items (list 3 1 2)) (row (vector 3 1 2)))
  (sort items <)
  (show items) ;=> (3 1 2)
  (sort! items <)
  (sort! > row)
  (show (list items row))) ;=> ((1 2 3) #(3 2 1))

(show (merge '((1 a) (2 b)) '((0 c) (1 d) (3 e)) by-key)) ;=> ((0 c) (1 a) (1 d) (2 b) (3 e))
(show (merge < '() '(1))) ;=> (1)
(fails (sort 5 <)) ;=> sort needs a list or a vector, but got 5, an integer
(fails (sort '(1) '<)) ;=> sort needs a procedure that orders two items, such as `<`, but got <, a symbol
