;; R7RS 6.13.3: write, display and their kin.
(define (show x) (write x) (newline))
(define (plain x) (display x) (newline))

(show '("a\"b\\" #\a #\newline #\x7f sym 1.5 () #(1 (2 . 3)))) ;=> ("a\"b\\" #\a #\newline #\delete sym 1.5 () #(1 (2 . 3)))
(plain '("a\"b" #\c |d e| #("f")))                             ;=> (a"b c d e #(f))
(show (map string->symbol '("" "." "a b" "12" "+i" "+inf.0" "#a" "a|b" "A" "+" "->x")))
;=> (|| |.| |a b| |12| |+i| |+inf.0| |#a| |a\|b| A + ->x)
(show (list -2147483648 0 (expt 2 70))) ;=> (-2147483648 0 1180591620717411303424)

(define ring (list 1 2))
(set-cdr! (cdr ring) ring)
(show ring)               ;=> #0=(1 2 . #0#)
(plain (list "x" ring))   ;=> (x #0=(1 2 . #0#))

(define twice (let ((part (list 'a))) (list part part)))
(show twice)                    ;=> ((a) (a))
(write-simple twice) (newline)  ;=> ((a) (a))
(write-shared twice) (newline)  ;=> (#0=(a) #0#)

(define-record-type <node> (make-node next) node? (next next set-next!))
(define node (make-node "end"))
(show node) ;=> #<node "end">
(set-next! node node)
(show node) ;=> #0=#<node #0#>
(plain (list car show (eof-object) (current-output-port)))
;=> (#<procedure> #<procedure> #<eof> #<textual output port>)

(define out (open-output-string))
(write-string "aλc" out)
(write-string "abc" out 1)
(write-string "abc" out 1 2)
(write-char #\λ out)
(newline out)
(show (get-output-string out)) ;=> "aλcbcbλ\n"
