;; Features that an implementation tuned for plain calls may leave slow, one loop for each.
(import (scheme base) (scheme case-lambda) (scheme lazy) (scheme write) (support counter))

(define (measure name count step)
  (do ((i 0 (+ i 1)) (sum 0 (modulo (+ sum (step i)) 1000003)))
      ((= i count) (write (list name sum)) (newline))))

(define operations '#(load store add subtract jump call return halt other))
(measure 'case 300000
         (lambda (i)
           (+ (case (vector-ref operations (remainder i 9))
                ((load store) 1) ((add subtract multiply divide) 2) ((jump branch) 3)
                ((call) 4) ((return) 5) ((halt) 6) (else 7))
              (case (remainder i 12) ((0 2 4) 1) ((1 3 5) 2) ((6) 3) ((7 8) 4) ((9) 5) (else 6)))))

(define (least-and-most a b) (if (< a b) (values a b) (values b a)))
(measure 'values 200000
         (lambda (i)
           (let*-values (((q r) (floor/ i 97)) ((low high) (least-and-most q r)))
             (call-with-values (lambda () (least-and-most high 50)) (lambda (a b) (+ low (- b a)))))))

(define (weigh a b c d) (+ a (* 2 b) (* 3 c) (* 4 d)))
(measure 'apply 300000 (lambda (i) (+ (apply weigh i 1 '(2 3)) (apply max (list 1 i 3)))))

(define (checked n) (cond ((= n 0) (raise 'zero)) ((= n 1) (error "too small" n)) (else n)))
(measure 'guard 40000
         (lambda (i) (guard (e ((symbol? e) 10) ((error-object? e) 20)) (checked (remainder i 8)))))
(measure 'handlers 40000
         (lambda (i) (with-exception-handler (lambda (e) (+ e 1)) (lambda () (raise-continuable i)))))

(define indent (make-parameter 0))
(define width (make-parameter 80 (lambda (n) (max n 10))))
(measure 'parameters 100000
         (lambda (i) (parameterize ((indent (remainder i 7))) (+ (indent) (width) (indent)))))

(define depth 0)
(measure 'dynamic-wind 200000
         (lambda (i)
           (dynamic-wind (lambda () (set! depth (+ depth 1)))
                         (lambda () (+ i depth))
                         (lambda () (set! depth (- depth 1))))))

(define span
  (case-lambda ((end) (span 0 end)) ((start end) (span start end 1)) ((start end by) (quotient (- end start) by))))
(measure 'case-lambda 300000 (lambda (i) (+ (span i) (span 3 i) (span 1 i 5))))

(define (sum-of first . rest) (if (null? rest) first (+ first (apply sum-of rest))))
(define (offset n . options) (+ n (if (pair? options) (car options) 1)))
(measure 'rest-arguments 200000 (lambda (i) (+ (sum-of i 1 2 3) (offset i) (offset i 2))))

(define tally (make-counter))
(measure 'library 400000 (lambda (i) (count! tally (clamp 2 (remainder i 10) 7)) (counter-total tally)))

(define (from n) (delay (cons n (from (+ n 1)))))
(define stream (from 0))
(measure 'promises 100000 (lambda (i) (let ((cell (force stream))) (set! stream (cdr cell)) (car cell))))

(define state 1)
(measure 'wide-integers 200000
         (lambda (i) (set! state (modulo (* state 48271) 2147483647)) (remainder state 100)))
