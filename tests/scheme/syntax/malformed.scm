; Nothing runs if any form is malformed.
(display "never")
(let (x 1) x)
;exit 255
;stderr malformed `let`
