;; A plain interpreter for the random programs. Every variable is a pair in a list, so what it
;; prints does not depend on how the compiler treats the forms of the program that it is given.
(define library
  (list (cons '+ +) (cons '- -) (cons '* *) (cons 'modulo modulo) (cons '< <) (cons '= =)
        (cons 'zero? zero?) (cons 'even? even?) (cons 'not not) (cons 'eqv? eqv?) (cons 'memv memv)
        (cons 'list list) (cons 'cons cons) (cons 'car car) (cons 'cdr cdr) (cons 'set-car! set-car!)
        (cons 'vector vector) (cons 'vector-ref vector-ref) (cons 'vector-set! vector-set!)
        (cons 'map map) (cons 'for-each for-each) (cons 'apply apply) (cons 'values values)
        (cons 'call-with-values call-with-values) (cons 'call/cc call/cc) (cons 'display display)))

(define (bind names vals env)
  (cond ((symbol? names) (cons (cons names vals) env))
        ((null? names) env)
        (else (bind (cdr names) (cdr vals) (cons (cons (car names) (car vals)) env)))))

(define (fits? names vals)
  (or (symbol? names)
      (if (null? names) (null? vals) (and (pair? vals) (fits? (cdr names) (cdr vals))))))

(define (run-all forms env)
  (if (null? forms)
      '()
      (let ((value (run (car forms) env))) (cons value (run-all (cdr forms) env)))))

(define (run-body forms env)
  (define (declare form env)
    (if (and (pair? form) (eq? (car form) 'define)) (bind (cadr form) #f env) env))
  (let ((env (fold declare env forms)))
    (let next ((forms forms))
      (if (null? (cdr forms))
          (run (car forms) env)
          (begin (run (car forms) env) (next (cdr forms)))))))

(define (procedure clauses env)
  (lambda vals
    (let ((clause (find (lambda (clause) (fits? (car clause) vals)) clauses)))
      (run-body (cdr clause) (bind (car clause) vals env)))))

(define (run form env)
  (cond ((symbol? form) (cdr (assq form env)))
        ((not (pair? form)) form)
        (else
         (case (car form)
           ((quote) (cadr form))
           ((if) (run (if (run (cadr form) env) (caddr form) (cadddr form)) env))
           ((and) (and (run (cadr form) env) (run (caddr form) env)))
           ((or) (or (run (cadr form) env) (run (caddr form) env)))
           ((begin) (run-body (cdr form) env))
           ((define set!) (set-cdr! (assq (cadr form) env) (run (caddr form) env)))
           ((lambda) (procedure (list (cdr form)) env))
           ((case-lambda) (procedure (cdr form) env))
           ((let) (if (symbol? (cadr form))
                      (run `((let () (define ,(cadr form) (lambda ,(map car (caddr form)) ,@(cdddr form)))
                               ,(cadr form))
                             ,@(map cadr (caddr form)))
                           env)
                      (run `((lambda ,(map car (cadr form)) ,@(cddr form)) ,@(map cadr (cadr form))) env)))
           (else (let ((vals (run-all form env))) (apply (car vals) (cdr vals))))))))

(do ((program (read) (read))) ((eof-object? program))
  (run-body program library)
  (newline))
