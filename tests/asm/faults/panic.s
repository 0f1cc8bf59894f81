;exit 255
;stderr out of cheese
    R.PANIC "out of cheese"
