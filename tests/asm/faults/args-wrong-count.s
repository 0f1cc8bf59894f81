;exit 255
;stderr pair takes 2 arguments, but got 1
    R.DCALL Proc(pair) 1
pair: ARGS 2
