; The variables of letrec are locations that are assigned after all the values are computed.
(define (show x) (write x) (newline))

(define (assigned-after-all)
  (let ((again #f))
    (letrec ((x (call/cc (lambda (k) (set! again k) 0)))
             (y (call/cc (lambda (k) (set! again k) 0))))
      (if again
          (let ((k again)) (set! again #f) (set! x 1) (set! y 1) (k 0))
          (+ x y)))))
(show (assigned-after-all)) ;=> 0
(define (one-location)
  (letrec ((x (call/cc (lambda (k) (list #t k)))))
    (if (car x) ((cadr x) (list #f (lambda () x))) (eq? x ((cadr x))))))
(show (one-location)) ;=> #t
(define (entered-twice)
  (letrec ((x (call/cc list)) (y (call/cc list)))
    (if (procedure? x) (x (pair? y)))
    (if (procedure? y) (y (pair? x)))
    (let ((x (car x)) (y (car y)))
      (and (call/cc x) (call/cc y) (call/cc x)))))
(show (entered-twice)) ;=> #t
