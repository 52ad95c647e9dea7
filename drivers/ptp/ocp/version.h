/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_VERSION_H
#define _OCP_VERSION_H

#define OCP_VERSION "1.0.1"

#endif /* _OCP_VERSION_H */
