(define (f x)
  (+ x 1)

(display (f 1))
;exit 255
;stderr unclosed-bracket.scm:1:1
;stderr probably before line 4
