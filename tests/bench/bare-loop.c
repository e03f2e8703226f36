/*
 * The least that an animation can cost: wake at 60 Hz, and hand 74 wire bytes to a second thread to
 * write. Usage: bare-loop NODE
 */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>

#define NANOSECONDS INT64_C(1000000000)
#define FPS 60
#define MESSAGE_SIZE 73 /* and the address */

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t wake = PTHREAD_COND_INITIALIZER;
static uint8_t mailbox[MESSAGE_SIZE];
static bool posted;

static void *write_frames(void *node)
{
	int fd = open(node, O_RDWR | O_CLOEXEC);
	uint8_t bytes[MESSAGE_SIZE];
	struct i2c_msg message = { .addr = 0x60, .len = sizeof(bytes), .buf = bytes };
	struct i2c_rdwr_ioctl_data request = { &message, 1 };

	do {
		pthread_mutex_lock(&lock);
		while (!posted)
			pthread_cond_wait(&wake, &lock);
		memcpy(bytes, mailbox, sizeof(bytes));
		posted = false;
		pthread_mutex_unlock(&lock);
	} while (ioctl(fd, I2C_RDWR, &request) == 1);
	abort();
}

int main(int argc, char **argv)
{
	struct timespec time;
	pthread_t writer;

	if (argc != 2 || pthread_create(&writer, NULL, write_frames, argv[1]) != 0)
		return EXIT_FAILURE;
	(void)clock_gettime(CLOCK_MONOTONIC, &time);
	for (int64_t frame = (time.tv_sec + 1) * FPS;; frame++) {
		time = (struct timespec){ frame / FPS, (long)(frame % FPS * NANOSECONDS / FPS) };
		(void)clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
		pthread_mutex_lock(&lock);
		memset(mailbox, (uint8_t)frame, sizeof(mailbox));
		posted = true;
		pthread_mutex_unlock(&lock);
		pthread_cond_signal(&wake);
	}
}
