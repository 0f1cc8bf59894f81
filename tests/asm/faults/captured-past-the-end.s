;exit 255
;stderr no captured value number 1
here: R.CLOSURE $0 1 here
    R.CAPTURED $0 $0 1
