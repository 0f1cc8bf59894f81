;; Every procedure on lists ends on a circular one.
(include "support/show.scm")

;; The numbers below `size`, going on again from `start`.
(define (lasso start size)
  (let ((items (do ((i (- size 1) (- i 1)) (items '() (cons i items))) ((< i 0) items))))
    (set-cdr! (list-tail items (- size 1)) (list-tail items start))
    items))
(define (fails? thunk) (guard (e ((error-object? e) #t)) (thunk) #f))

(define ring (lasso 2 5))
(show (list-ref ring 4) (list-ref ring 5) (list-ref ring 2147483647) (car (list-tail ring 1000))) ;=> 4 2 4 4
(show (car (memq 4 ring)) (list? ring) (eq? ring (cdr (append '(a) ring)))) ;=> 4 #f #t
(show (map (lambda (f) (fails? (lambda () (f ring))))
           (list length reverse list-copy list->vector list->string (lambda (x) (append x '())))))
;=> (#t #t #t #t #t #t)
(show (map (lambda (f) (fails? (lambda () (f 'absent ring)))) (list memq memv member))) ;=> (#t #t #t)
(show (map (lambda (f) (fails? (lambda () (f 'absent '#0=((a . 1) . #0#))))) (list assq assv assoc))) ;=> (#t #t #t)

;; Whatever the shape, a long way round leads where single steps do.
(define (step items count) (if (= count 0) items (step (cdr items) (- count 1))))
(do ((size 1 (+ size 1))) ((= size 10) (show 'agreed)) ;=> agreed
  (do ((start 0 (+ start 1))) ((= start size))
    (let ((items (lasso start size)))
      (do ((count 0 (+ count 1))) ((= count 40))
        (unless (eq? (list-tail items count) (step items count)) (show start size count))))))
