;exit 255
;stderr below the stack
    R.SUB $sp $sp 1
