/* Protects or opens packets with libsrtp2, under AEAD_AES_128_GCM and one MKI.
 *
 *     libsrtp protect|open KEY_AND_SALT MKI PACKET...
 *
 * All is hexadecimal. It prints a line for each packet: the result, or "error N".
 */
#include <srtp2/srtp.h>
#include <stdio.h>
#include <string.h>

static int unhex(const char *digits, unsigned char *octets, int room)
{
	int n = 0;
	while (n < room && sscanf(digits + 2 * n, "%2hhx", &octets[n]) == 1)
		n++;
	return n;
}

int main(int argc, char **argv)
{
	unsigned char key[SRTP_AES_GCM_128_KEY_LEN_WSALT], mki[8];
	if (argc < 4 || unhex(argv[2], key, sizeof key) != sizeof key)
		return 2;
	int protect = strcmp(argv[1], "protect") == 0;
	srtp_master_key_t master = {key, mki, unhex(argv[3], mki, sizeof mki)}, *masters[] = {&master};
	srtp_policy_t policy = {.keys = masters, .num_master_keys = 1, .window_size = 128};
	policy.ssrc.type = protect ? ssrc_any_outbound : ssrc_any_inbound;
	srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtp);
	srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtcp);
	srtp_t session;
	if (srtp_init() || srtp_create(&session, &policy))
		return 1;

	for (int i = 4; i < argc; i++) {
		_Alignas(4) unsigned char packet[1500 + SRTP_MAX_TRAILER_LEN + 4] = {0};
		int size = unhex(argv[i], packet, 1500);
		int rtcp = packet[1] >= 192 && packet[1] <= 223;
		srtp_err_status_t status = protect
			? (rtcp ? srtp_protect_rtcp_mki : srtp_protect_mki)(session, packet, &size, 1, 0)
			: (rtcp ? srtp_unprotect_rtcp_mki : srtp_unprotect_mki)(session, packet, &size, 1);
		if (status)
			printf("error %d", status);
		for (int n = 0; !status && n < size; n++)
			printf("%02x", packet[n]);
		printf("\n");
	}
	return 0;
}
