;exit 255
;stderr SUB needs
    R.SUB $0 $sp $fp
