/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_VERSION_H
#define _OCP_VERSION_H

#define OCP_VERSION "1.1.0"

#endif /* _OCP_VERSION_H */
