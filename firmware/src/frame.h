/* The frames of docs/amplifier.md. */
#ifndef FRAME_H
#define FRAME_H

#include <target.h>

#define CHANNELS 10
#define RATE_HZ 1000

#define FRAME_SIZE 24
#define FRAME_BODY 3 /* Where the sample or the identity begins. */

#define FLAG_OVERFLOW 0x01
#define FLAG_TRIGGER 0x02
#define FLAG_PHOTODIODE 0x04
#define FLAG_TEST 0x08
#define FLAG_IDENTITY 0x80

/* Put the sync word, the flags and the CRC around the body. */
void frame_seal(RAM uint8_t *frame, uint8_t flags);

void frame_write_identity(RAM uint8_t *frame);

#endif
