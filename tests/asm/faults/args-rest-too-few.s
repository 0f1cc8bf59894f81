;exit 255
;stderr at least 1 argument
    R.DCALL Proc(some) 0
some: ARGS.REST 1
