;; R7RS 6.5: symbols.
(include "support/show.scm")

(show (symbol? 'foo) (symbol? (car '(a b))) (symbol? "bar")) ;=> #t #t #f
(show (symbol? 'nil) (symbol? '()) (symbol? #f)) ;=> #t #f #f
(show (symbol=? 'a 'a) (symbol=? 'a 'A) (symbol=? 'a 'a 'a) (symbol=? 'a 'a 'b)) ;=> #t #f #t #f
(show (symbol->string 'flying-fish) (symbol->string 'Martin)) ;=> "flying-fish" "Martin"
(show (symbol->string (string->symbol "Malvina")) (string->symbol "mISSISSIppi")) ;=> "Malvina" mISSISSIppi
(show (eqv? 'bitBlt (string->symbol "bitBlt"))) ;=> #t
(show (eqv? 'LollyPop (string->symbol (symbol->string 'LollyPop)))) ;=> #t
(show (string=? "K. Harper, M.D." (symbol->string (string->symbol "K. Harper, M.D.")))) ;=> #t
(show (string->symbol "") (string->symbol "two words") (string->symbol "12")) ;=> || |two words| |12|
(show (eq? 'λ→水 (string->symbol "λ→水")) (string-length (symbol->string 'λ→水))) ;=> #t 3
(let ((long (make-string 300 #\é))) (show (equal? long (symbol->string (string->symbol long))))) ;=> #t

;; A symbol does not share its name with the string that it came from.
(let* ((text (string #\a #\b)) (symbol (string->symbol text)))
  (string-set! text 0 #\z)
  (show symbol)) ;=> ab
