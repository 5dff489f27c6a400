#include "launcher/authority.h"

#include <mbedtls/error.h>
#include <mbedtls/version.h>
#include <mbedtls/x509_crt.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>

#include "ipc/file.h"
#include "ipc/tls.h"
#include "model/error.h"

#define AUTHORITY_SUBJECT "CN=Tactus installation"
#define PEM_BYTES 4096
#define SERIAL_BYTES 16

/* They never expire: a locked-up machine may have lost the date, and nobody comes to renew them. */
#define VALID_FROM "19700101000000"
#define VALID_UNTIL "99991231235959"

static int draw_random(void *unused, unsigned char *bytes, size_t size)
{
	return getrandom(bytes, size, 0) == (ssize_t)size ? 0 : MBEDTLS_ERR_ECP_RANDOM_FAILED;
}

static int make_key(mbedtls_pk_context *key)
{
	int result = mbedtls_pk_setup(key, mbedtls_pk_info_from_type(MBEDTLS_PK_ECKEY));
	return result ? result
		      : mbedtls_ecp_gen_key(MBEDTLS_ECP_DP_SECP256R1, mbedtls_pk_ec(*key),
					    draw_random, NULL);
}

static int read_key(mbedtls_pk_context *key, const char *path)
{
#if MBEDTLS_VERSION_MAJOR >= 3
	return mbedtls_pk_parse_keyfile(key, path, NULL, draw_random, NULL);
#else
	return mbedtls_pk_parse_keyfile(key, path, NULL);
#endif
}

static int set_serial(mbedtls_x509write_cert *certificate)
{
	mbedtls_mpi serial;
	mbedtls_mpi_init(&serial);
	int result = mbedtls_mpi_fill_random(&serial, SERIAL_BYTES, draw_random, NULL);
	result = result ? result : mbedtls_x509write_crt_set_serial(certificate, &serial);
	mbedtls_mpi_free(&serial);
	return result;
}

static int sign(const char *name, mbedtls_pk_context *key, mbedtls_pk_context *issuer,
		unsigned char *pem)
{
	bool is_authority = key == issuer;
	g_autofree char *subject =
		is_authority ? g_strdup(AUTHORITY_SUBJECT) : g_strconcat("CN=", name, NULL);
	mbedtls_x509write_cert certificate;
	mbedtls_x509write_crt_init(&certificate);
	mbedtls_x509write_crt_set_md_alg(&certificate, MBEDTLS_MD_SHA256);
	mbedtls_x509write_crt_set_subject_key(&certificate, key);
	mbedtls_x509write_crt_set_issuer_key(&certificate, issuer);
	int result = mbedtls_x509write_crt_set_subject_name(&certificate, subject);
	result = result ? result
			: mbedtls_x509write_crt_set_issuer_name(&certificate, AUTHORITY_SUBJECT);
	result = result ? result : set_serial(&certificate);
	result = result ? result
			: mbedtls_x509write_crt_set_validity(&certificate, VALID_FROM, VALID_UNTIL);
	result = result ? result
			: mbedtls_x509write_crt_set_basic_constraints(&certificate, is_authority,
								      is_authority ? 0 : -1);
	result = result ? result
			: mbedtls_x509write_crt_set_key_usage(
				  &certificate, is_authority ? MBEDTLS_X509_KU_KEY_CERT_SIGN
							     : MBEDTLS_X509_KU_DIGITAL_SIGNATURE);
	result =
		result ? result
		       : mbedtls_x509write_crt_pem(&certificate, pem, PEM_BYTES, draw_random, NULL);
	mbedtls_x509write_crt_free(&certificate);
	return result;
}

static bool write_pem(const char *folder, const char *name, const char *extension,
		      const unsigned char *pem, GError **error)
{
	g_autofree char *path = g_strdup_printf("%s/%s.%s", folder, name, extension);
	mode_t mask = umask(0077);
	bool written = file_write(path, pem, strlen((const char *)pem), true, error);
	umask(mask);
	return written;
}

bool authority_issue(const char *folder, const char *name, GError **error)
{
	bool is_authority = strcmp(name, TLS_AUTHORITY) == 0;
	g_autofree char *issuer_path = g_strconcat(folder, "/" TLS_AUTHORITY ".key", NULL);
	if (!is_authority && !g_file_test(issuer_path, G_FILE_TEST_EXISTS))
		return fail(error,
			    "%s is missing; add hosts where the first certificates were made",
			    issuer_path);
	unsigned char key_pem[PEM_BYTES];
	unsigned char certificate_pem[PEM_BYTES];
	mbedtls_pk_context key;
	mbedtls_pk_context issuer;
	mbedtls_pk_init(&key);
	mbedtls_pk_init(&issuer);
	int result = make_key(&key);
	result = result || is_authority ? result : read_key(&issuer, issuer_path);
	result = result ? result : sign(name, &key, is_authority ? &key : &issuer, certificate_pem);
	result = result ? result : mbedtls_pk_write_key_pem(&key, key_pem, sizeof(key_pem));
	mbedtls_pk_free(&issuer);
	mbedtls_pk_free(&key);
	if (result == 0)
		return write_pem(folder, name, "key", key_pem, error) &&
		       write_pem(folder, name, "pem", certificate_pem, error);
	char cause[200];
	mbedtls_strerror(result, cause, sizeof(cause));
	return fail(error, "%s: cannot make the certificate of \"%s\": %s", folder, name, cause);
}
