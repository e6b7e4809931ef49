#include "virtual_radio.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { MAX_DRONES = 16, UP_BIT = 0x08, DOWN_BIT = 0x04, NULL_PACKET = 0xF3, POLLS_PER_SIGN_OF_LIFE = 50 };

struct packet {
  int length;
  uint8_t bytes[MAX_PACKET];
};

struct drone {
  int channel, rate, relay, polls;
  uint64_t address;
  bool safelink, just_echoed;
  /* The header bits of the last packet that was taken as new. */
  int up, down;
  struct packet last_ack;
};

static struct drone drones[MAX_DRONES];
static int drone_count;
static double loss;
static unsigned short dice[3] = {1, 2, 3};

int relay_open(int port) {
  struct sockaddr_in to = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  int relay = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (relay < 0 || connect(relay, (struct sockaddr *)&to, sizeof to) < 0) {
    perror("virtual radio");
    exit(EXIT_FAILURE);
  }
  return relay;
}

void air_open(void) {
  const char *list = getenv("VIRTUAL_RADIO_DRONES"), *share = getenv("VIRTUAL_RADIO_LOSS");
  loss = share ? strtod(share, NULL) : 0;
  for (drone_count = 0; list && *list && drone_count < MAX_DRONES; drone_count++) {
    char rate[5];
    unsigned long long address;
    int channel, port, used;
    if (sscanf(list, " %3d/%4[0-9KM]/%10llx=%5d%n", &channel, rate, &address, &port, &used) != 4) {
      fprintf(stderr, "VIRTUAL_RADIO_DRONES: write entries like 80/2M/E7E7E7E7E7=19850, with spaces between\n");
      exit(EXIT_FAILURE);
    }
    int rate_code = strcmp(rate, "250K") == 0 ? 0 : strcmp(rate, "1M") == 0 ? 1 : 2;
    drones[drone_count] = (struct drone){.channel = channel, .rate = rate_code, .address = address, .relay = relay_open(port)};
    list += used;
  }
}

void air_close(void) {
  while (drone_count > 0) close(drones[--drone_count].relay);
}

void dongle_reset(struct dongle *dongle) {
  *dongle = (struct dongle){
      .is_version_2 = dongle->is_version_2, .channel = 2, .rate = 2, .retries = 3, .wants_ack = true, .address = 0xE7E7E7E7E7};
}

bool dongle_request(struct dongle *dongle, int request, int value, const uint8_t *data, int length) {
  switch (request) {
    case 0x01:
      dongle->channel = value;
      return true;
    case 0x02:
      dongle->address = 0;
      for (int i = 0; i < length; i++) dongle->address = dongle->address << 8 | data[i];
      return length == 5;
    case 0x03:
      dongle->rate = value;
      return true;
    case 0x06:
      dongle->retries = value & 0x0F;
      return true;
    case 0x10:
      dongle->wants_ack = value != 0;
      return true;
    default:
      /* Power, retry delay and the test carrier change nothing here. */
      return request == 0x04 || request == 0x05 || request == 0x20;
  }
}

static void forward(struct drone *drone, const uint8_t *packet, int length) {
  static const uint8_t sign_of_life[] = {0xFF, 0};
  if ((packet[0] & NULL_PACKET) != NULL_PACKET) {
    send(drone->relay, packet, (size_t)length, 0);
  } else if (drone->polls++ % POLLS_PER_SIGN_OF_LIFE == 0) {
    send(drone->relay, sign_of_life, sizeof sign_of_life, 0);
  }
}

static void load_next_ack(struct drone *drone) {
  struct packet *ack = &drone->last_ack;
  ack->length = (int)recv(drone->relay, ack->bytes, sizeof ack->bytes, 0);
  if (ack->length <= 0) *ack = (struct packet){3, {NULL_PACKET, 0x01, 40}}; /* nothing to say but the signal strength */
  if (drone->safelink) ack->bytes[0] = (uint8_t)((ack->bytes[0] & NULL_PACKET) | drone->down);
}

/* A packet has reached the drone. Without safelink a retry is taken as new, so packets are doubled and acks lost. */
static void receive(struct drone *drone, const uint8_t *packet, int length) {
  if (length == 3 && (packet[0] & NULL_PACKET) == NULL_PACKET && packet[1] == 0x05) {
    /* The real chip does not echo two handshakes in a row. */
    drone->safelink = packet[2] != 0;
    drone->just_echoed = !drone->just_echoed;
    drone->last_ack = drone->just_echoed ? (struct packet){3, {packet[0], packet[1], packet[2]}} : (struct packet){1, {NULL_PACKET}};
    drone->up = UP_BIT;
    drone->down = DOWN_BIT;
    return;
  }
  drone->just_echoed = false;
  if (!drone->safelink || (packet[0] & UP_BIT) != drone->up) {
    drone->up ^= UP_BIT;
    forward(drone, packet, length);
  }
  if (!drone->safelink || (packet[0] & DOWN_BIT) != drone->down) {
    drone->down ^= DOWN_BIT;
    load_next_ack(drone);
  }
}

static struct drone *listener(const struct dongle *dongle) {
  if (dongle->is_version_2 && (dongle->rate == 0 || dongle->channel > 100)) return NULL;
  for (struct drone *drone = drones; drone < drones + drone_count; drone++) {
    if (drone->channel == dongle->channel && drone->rate == dongle->rate && drone->address == dongle->address) return drone;
  }
  return NULL;
}

int dongle_transmit(const struct dongle *dongle, const uint8_t *packet, int length, uint8_t answer[1 + MAX_PACKET]) {
  static const long attempt_nanoseconds[] = {2800000, 800000, 500000}, usb_nanoseconds = 350000;
  struct drone *drone = listener(dongle);
  int attempts = 0, size = 1;
  answer[0] = 0;
  do {
    attempts++;
    if (!drone || erand48(dice) < loss) continue;
    receive(drone, packet, length);
    if (erand48(dice) < loss) continue;
    answer[0] = (uint8_t)(1 | (attempts - 1) << 4);
    memcpy(answer + 1, drone->last_ack.bytes, (size_t)drone->last_ack.length);
    size += drone->last_ack.length;
  } while (answer[0] == 0 && attempts <= dongle->retries && dongle->wants_ack);
  nanosleep(&(struct timespec){.tv_nsec = usb_nanoseconds + attempts * attempt_nanoseconds[dongle->rate % 3]}, NULL);
  return size;
}
