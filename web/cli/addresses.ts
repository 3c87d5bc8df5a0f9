/** The addresses by which other machines may reach this one. */

import type { NetworkInterfaceInfo } from 'node:os';

export type Interfaces = Partial<Record<string, Pick<NetworkInterfaceInfo, 'address' | 'internal'>[]>>;

export interface Address {
  /** The interface that has it. */
  name: string;
  address: string;
}

/** The networks of containers and virtual machines, which end inside this machine. A plain `br0` is a real one. */
const BRIDGES = [
  /^(docker|podman|cni|flannel|cali|cilium|lx[cd]br|incusbr|virbr|vboxnet|vmnet|br-[0-9a-f]{12}$|veth[0-9a-f]+$)/,
  /^(bridge1\d\d$|VirtualBox|VMware|vEthernet \((WSL|Default Switch|Docker|nat))/,
];
const TUNNEL = /^(u?tun|tap|wg|ppp|zt|tailscale|cscotun|gpd)|vpn/i;
/** What an interface gives itself when no network has given it an address. */
const SELF_ASSIGNED = /^169\.254\./;
/** A browser cannot open these, since they need the name of the visitor's own interface. */
const LINK_LOCAL_IPV6 = /^fe[89ab].:/i;
/** The likeliest first: private IPv4 networks, any other IPv4, and IPv6, which is long to type. */
const RANGES = [/^192\.168\./, /^10\./, /^172\.(1[6-9]|2\d|3[01])\./, /^[\d.]+$/, /:/];

function isLastResort({ name, address }: Address): boolean {
  return SELF_ASSIGNED.test(address) || BRIDGES.some((pattern) => pattern.test(name));
}

function rankOf(entry: Address): number {
  const isRoundabout = TUNNEL.test(entry.name) || BRIDGES.some((pattern) => pattern.test(entry.name));
  return RANGES.findIndex((range) => range.test(entry.address)) + (isRoundabout ? RANGES.length : 0);
}

/** The likeliest comes first. A server on `::` answers on IPv4 too, but one on `0.0.0.0` only there. */
export function reachableAddresses(interfaces: Interfaces, withIpv6: boolean): Address[] {
  const all = Object.entries(interfaces).flatMap(([name, entries = []]) => {
    const outer = entries.filter(({ internal }) => !internal).map(({ address }) => address);
    const ipv4 = outer.filter((address) => !address.includes(':'));
    // An interface often has several IPv6 addresses that lead to the same place.
    const ipv6 = outer.filter((address) => address.includes(':') && !LINK_LOCAL_IPV6.test(address)).slice(0, 1);
    return [...ipv4, ...(withIpv6 ? ipv6 : [])].map((address) => ({ name, address }));
  });
  const good = all.filter((entry) => !isLastResort(entry));
  return (good.length > 0 ? good : all).sort((a, b) => rankOf(a) - rankOf(b));
}
