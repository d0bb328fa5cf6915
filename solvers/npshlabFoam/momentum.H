// Momentum: implicit upwind convection and diffusion, with the second-order parts as a deferred source.
// In OpenFOAM's terms: "bounded Gauss linearUpwind" and "Gauss linear corrected".

void Flow::predictVelocity()
{
    U.boundaryFieldRef().updateCoeffs();
    const tensorField slope(faces.withGhosts(gradU));
    const scalarField density(faces.withGhosts(rho)), viscosity(density*faces.withGhosts(nuEff));
    scalarField passing(faces.slots, Zero);
    Balance<vector> balance(faces);

    forAll(flux, i)
    {
        const Face& face = faces[i];
        const bool inward = flux[i] <= 0;
        const label upwind = face.own + inward*(face.nei - face.own);  // a branch here would be mispredicted
        const scalar mass = flux[i]*density[upwind], mu = face.mean(viscosity);
        balance.link(face, mass, mu*face.conductance);
        passing[face.own] += mag(flux[i]);
        passing[face.nei] += mag(flux[i]);

        const vector toFace = faces.toCentre[2*i + inward] & slope[upwind];
        const tensor grad = face.mean(slope);
        const vector& area = faces.area[i];
        const vector stress = (faces.skewArea[i] & grad) + (grad & area) - 2.0/3*tr(grad)*area;
        const vector leaving = mass*toFace - mu*stress;
        balance.known[face.own] -= leaving;
        balance.known[face.nei] += leaving;
    }

    forAll(mesh.boundary(), patch)
    {
        const fvPatchVectorField& edge = U.boundaryField()[patch];
        if (edge.coupled()) continue;
        const scalarField mu(rho.boundaryField()[patch]*nuEff.boundaryField()[patch]);
        balance.addEdge(edge, rho.boundaryField()[patch]*phi.boundaryField()[patch], mu);
        const labelUList& own = edge.patch().faceCells();
        const vectorField &area = edge.patch().Sf(), normal(edge.patch().nf()), across(edge.snGrad());
        forAll(own, i)
        {
            const tensor& inCell = slope[own[i]];
            const tensor grad = inCell + normal[i]*(across[i] - (normal[i] & inCell));
            balance.known[own[i]] += mu[i]*((grad & area[i]) - 2.0/3*tr(grad)*area[i]);
        }
    }

    const scalar courant = controls.get<scalar>("courant");
    const volVectorField rotation(frame.DDt(U));
    const scalarField& volume = mesh.V();
    scalarField& response = rAU.primitiveFieldRef();
    scalarField& mobile = mobility.primitiveFieldRef();
    forAll(volume, cell)
    {
        const scalar linked = balance.linked[cell], atBoundary = max(cmptAv(balance.centre[cell]), 0.0);
        throughput[cell] = passing[cell]/2;
        // Throughput keeps a liquid's inertia inside the cavity; the links hold where little passes.
        const scalar usualInertia = (throughput[cell] + linked)/(2*courant), inertia = usualInertia/step;
        balance.centre[cell] += (linked + inertia)*vector::one;
        balance.known[cell] += inertia*U[cell] - volume[cell]*(density[cell]*rotation[cell] + gradP[cell]);
        // This sets how much the pressure is smoothed, and so must not change with the step.
        response[cell] = volume[cell]/(linked + usualInertia + atBoundary);
        mobile[cell] = volume[cell]/(inertia + atBoundary);
    }
    rAU.correctBoundaryConditions();
    mobility.correctBoundaryConditions();
    balance.relax(U);
    U.correctBoundaryConditions();
}
