;;; Parameters. %parameters pairs each one that is bound with its value.

;; One argument sets the innermost binding, as in SRFI 39. A parameter also converts a value for
;; `parameterize`, when it is called with a key that no program can name.
(define make-parameter
  (case-lambda
    ((value) (make-parameter value values))
    ((value convert)
     (let ((initial (convert value)))
       (define (refuse arguments)
         (error "a parameter takes no arguments, or its new value, but got" arguments))
       (define parameter
         (case-lambda
           (()
            (let search ((bindings %parameters))
              (cond ((null? bindings) initial)
                    ((eq? (car (car bindings)) parameter) (cdr (car bindings)))
                    (else (search (cdr bindings))))))
           ((value)
            (let* ((converted (convert value)) (binding (assq parameter %parameters)))
              (if binding (set-cdr! binding converted) (set! initial converted))))
           ((key value)
            (if (eq? key %bind) (convert value) (refuse (list key value))))
           (arguments (refuse arguments))))
       parameter))))

;; Adds a binding. The one that it hides is dropped, so a deep recursion does not make the list long.
(define (%bind parameter value bindings)
  (define converted
    (cond ((%parameter? parameter) (parameter %bind value))
          ((eq? parameter current-input-port)
           (expect parameterize input-port? value "an input port")
           value)
          ((or (eq? parameter current-output-port) (eq? parameter current-error-port))
           (expect parameterize output-port? value "an output port")
           value)
          (else (%expected 'parameterize "a parameter, as `make-parameter` gives" parameter))))
  (define (without hidden bindings)
    (if (eq? (car bindings) hidden)
        (cdr bindings)
        (cons (car bindings) (without hidden (cdr bindings)))))
  (let ((hidden (and (pair? bindings) (assq parameter bindings))))
    (cons (cons parameter converted) (if hidden (without hidden bindings) bindings))))

(define %halt:parameterize
  (case-lambda
    ((body parameter value)
     (%call-with-bindings (%bind parameter value %parameters) body))
    ((body . arguments)
     (do ((arguments arguments (cddr arguments))
          (bindings %parameters (%bind (car arguments) (cadr arguments) bindings)))
         ((null? arguments) (%call-with-bindings bindings body))))))

(define (%call-with-bindings bindings body)
  (let ((outer %parameters))
    (set! %parameters bindings)
    (let ((result (body)))
      (set! %parameters outer)
      result)))
