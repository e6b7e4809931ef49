/* A Crazyradio and the radio chips of the drones in its reach. Each drone relays to a UDP port on loopback. */
#ifndef VIRTUAL_RADIO_H
#define VIRTUAL_RADIO_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_PACKET = 32 };

struct dongle {
  bool is_version_2;
  int channel, rate, retries;
  bool wants_ack;
  uint64_t address;
};

/* Reads VIRTUAL_RADIO_DRONES and VIRTUAL_RADIO_LOSS. */
void air_open(void);
void air_close(void);

/* The settings at power-on. */
void dongle_reset(struct dongle *dongle);

/* Returns false for a request that the dongle would stall. */
bool dongle_request(struct dongle *dongle, int request, int value, const uint8_t *data, int length);

/* Sends a packet, taking as long as the real one. Writes the status byte and the ack's payload, and returns their length. */
int dongle_transmit(const struct dongle *dongle, const uint8_t *packet, int length, uint8_t answer[1 + MAX_PACKET]);

/* A non-blocking UDP socket connected to a port on loopback. */
int relay_open(int port);

#endif
