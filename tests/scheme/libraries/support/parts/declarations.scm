(export make-square area sides)
(import (scheme base))
