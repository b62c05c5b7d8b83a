#ifndef SCREENS_H
#define SCREENS_H

#define WIDTH 1920
#define MHZ(n) n##000000

#endif
