;exit 255
;stderr cannot read the type Pair
    R.READ Pair $0
