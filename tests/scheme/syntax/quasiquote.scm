; R7RS 4.2.8.
(define (show x) (write x) (newline))

(define name 'a)
(show `(list ,(+ 1 2) ,name ,@(map abs '(4 -5)) b)) ;=> (list 3 a 4 5 b)
(show `((foo ,(- 10 3)) ,@(cdr '(c)) . ,(car '(cons)))) ;=> ((foo 7) . cons)
(show `#(10 ,(+ 1 1) ,@(list 4 3) unquote name)) ;=> #(10 2 4 3 unquote name)
(show (list `,name `x `() `#() `(1 . #(,name)) `(,@'() . 2) `(1 ,@'(2) ,@'(3))))
;=> (a x () #() (1 . #(a)) 2 (1 2 3))
(show `(,name 2 3 4 5 6 7 8 9 10 ,name . end)) ;=> (a 2 3 4 5 6 7 8 9 10 a . end)
(show (equal? `(a `(b ,(foo ,(+ 1 3) d) e) f) '(a `(b ,(foo 4 d) e) f))) ;=> #t
(show (equal? `(a `(b ,,name ,',name ,@,name d)) '(a `(b ,a ,'a ,@a d)))) ;=> #t
(show (equal? `(1 `(,,@(list 2 3))) '(1 `((unquote 2 3))))) ;=> #t
(show (let ((unquote 1)) `(,name))) ;=> ((unquote name))
(show (let ((cons 1) (list 2) (append 3)) `(,cons ,@'(0) ,list ,append))) ;=> (1 0 2 3)
