;;; R7RS 6.10: call/cc.
(define (show x) (write x) (newline))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(show (call-with-current-continuation
       (lambda (exit) (for-each (lambda (x) (if (negative? x) (exit x))) '(54 0 37 -3 245)) #t))) ;=> -3
(show (all (call/cc (lambda (k) (k))))) ;=> ()
(show (all (call/cc (lambda (k) (k 1 2))))) ;=> (1 2)
(show (length (all (call/cc (lambda (k) (apply k (iota 30))))))) ;=> 30
(show (((call/cc call/cc) (lambda (x) x)) 'hey)) ;=> hey
(show (call/cc (lambda (k) (0 (k 'before-the-call))))) ;=> before-the-call

;; The operands that were evaluated already come back with the continuation.
(show (let ((k #f) (sums '()))
        (let ((sum (+ 1 (call/cc (lambda (c) (set! k c) 10)) 100)))
          (set! sums (cons sum sums))
          (if (< (length sums) 3) (k sum) sums)))) ;=> (313 212 111)

;; Each return makes a new variable.
(show (let ((k #f) (getters '()))
        (let ((x (call/cc (lambda (c) (set! k c) 0))))
          (set! getters (cons (lambda () x) getters))
          (if (< x 2) (k (+ x 1)) (map (lambda (get) (get)) getters))))) ;=> (2 1 0)

;; A continuation that was captured deep down is entered twice after its stack has gone.
(define (descend n capture) (if (= n 0) (call/cc capture) (+ 1 (descend (- n 1) capture))))
(show (let ((k #f) (totals '()))
        (let ((total (descend 200 (lambda (c) (set! k c) 0))))
          (set! totals (cons total totals))
          (if (< (length totals) 3) (k total) totals)))) ;=> (600 400 200)

(define (tree-walker tree)
  (define return #f)
  (define (resume)
    (let walk ((tree tree))
      (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
            ((not (null? tree))
             (call/cc (lambda (k) (set! resume (lambda () (k #f))) (return tree))))))
    (return 'done))
  (lambda () (call/cc (lambda (k) (set! return k) (resume)))))
(show (let ((next (tree-walker '((a b) (c (d))))))
        (map (lambda (ignored) (next)) (iota 5)))) ;=> (a b c d done)

;; The yin-yang puzzle, cut short.
(show (call/cc
       (lambda (stop)
         (let* ((marks '())
                (mark (lambda (c k)
                        (set! marks (cons c marks))
                        (if (= (length marks) 14) (stop (list->string (reverse marks))) k)))
                (yin (mark #\@ (call/cc values)))
                (yang (mark #\* (call/cc values))))
           (yin yang))))) ;=> "@*@**@***@****"
